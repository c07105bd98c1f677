find_package(PkgConfig REQUIRED)
pkg_check_modules(TABLES REQUIRED IMPORTED_TARGET GLOBAL libutf8proc uchardet zlib)
find_library(GROUPPATH_LIBCSV csv REQUIRED)

# Each folder uses only those listed before it, and the entry points at the top use them all.
#   base/     a file's bytes, cells and numbers, the Table that holds them, and refusals
#   text/     what is detected in text: encoding, delimiter, titles, header and row names
#   formats/  a file for each format, each of which gives a Table; formats.h lists them
#   data/     from Tables to the Data message: roles of columns, matching of rows, packing
file(GLOB formats CONFIGURE_DEPENDS formats/*.cc)
add_library(grouppath_tables
  base/binary_cells.cc base/file_content.cc base/value_types.cc data/binary_block.cc
  base/file_bytes.cc base/grid.cc base/numbers.cc base/sparse_rows.cc base/spelling.cc base/table.cc
  base/untrusted.cc
  text/column_survey.cc text/delimiter.cc text/encoding.cc text/headings.cc text/table_bounds.cc
  ${formats}
  data/column.cc data/inputs.cc data/model_features.cc data/packing.cc data/row_matching.cc
  data/targets.cc
  feature_options.cc observations.cc prediction_csv.cc prediction_rows.cc preview.cc safe_text.cc
  setting.cc setting_fields.cc)
target_include_directories(grouppath_tables PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(grouppath_tables PUBLIC grouppath_messages absl::statusor
                      PRIVATE PkgConfig::TABLES ${GROUPPATH_LIBCSV} absl::str_format absl::strings)
# Large files spend their time here.
target_compile_options(grouppath_tables PRIVATE -O2)
grouppath_unity(grouppath_tables)
