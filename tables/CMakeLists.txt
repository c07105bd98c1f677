find_package(PkgConfig REQUIRED)
pkg_check_modules(TABLES REQUIRED IMPORTED_TARGET GLOBAL expat libutf8proc libzip uchardet zlib)
find_library(GROUPPATH_LIBCSV csv REQUIRED)

# Debian's shared HDF5 loads curl and a dozen more libraries, which would slow every command's
# start. The static one brings only what is called. Its szip filter is in libaec.
pkg_check_modules(HDF5 REQUIRED hdf5)
foreach(library hdf5 sz aec)
  find_library(GROUPPATH_STATIC_${library} NAMES lib${library}.a ${library} HINTS ${HDF5_LIBRARY_DIRS}
               REQUIRED)
  list(APPEND hdf5_libraries ${GROUPPATH_STATIC_${library}})
endforeach()
# Later versions cannot be linked without their driver for S3, which we never use.
if(HDF5_VERSION VERSION_GREATER_EQUAL 1.13)
  pkg_check_modules(HDF5_S3 REQUIRED IMPORTED_TARGET GLOBAL libcurl libcrypto)
  list(APPEND hdf5_libraries PkgConfig::HDF5_S3)
endif()

# Each folder uses only those listed before it, and the entry points at the top use them all.
#   base/        a file's bytes, cells and numbers, the Table that holds them, and refusals
#   text/        what is detected in text: encoding, delimiter, titles and header
#   identity/    what identifies a row and a feature, and which way a table lies
#   containers/  HDF5, and XML in a zip archive, behind plain functions
#   formats/     a file for each format, each of which gives a Table; formats.h lists them
#   data/        from Tables to the Data message: roles of columns, matching of rows, packing
file(GLOB formats CONFIGURE_DEPENDS formats/*.cc)
add_library(grouppath_tables
  base/binary_cells.cc base/file_content.cc base/value_types.cc data/binary_block.cc
  base/file_bytes.cc base/grid.cc base/numbers.cc base/sparse_rows.cc base/spelling.cc base/table.cc
  base/column_index.cc base/ids.cc base/untrusted.cc
  text/column_survey.cc text/delimiter.cc text/encoding.cc text/headings.cc text/table_bounds.cc
  identity/annotation.cc identity/feature_names.cc identity/id_columns.cc identity/orientation.cc
  identity/row_names.cc identity/shared_ids.cc
  containers/child_process.cc containers/hdf5.cc containers/hdf5_library.cc containers/zipped_xml.cc
  ${formats}
  data/column.cc data/inputs.cc data/model_features.cc data/packing.cc data/row_matching.cc
  data/completeness.cc data/features.cc data/fit_reading.cc data/second_file.cc
  data/covariates.cc data/sparse_packing.cc data/targets.cc data/variants.cc
  feature_options.cc observations.cc prediction_csv.cc prediction_rows.cc preview.cc safe_text.cc
  memory.cc setting.cc setting_fields.cc)
target_include_directories(grouppath_tables PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_include_directories(grouppath_tables SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(grouppath_tables PUBLIC grouppath_messages absl::statusor
                      PRIVATE ${hdf5_libraries} PkgConfig::TABLES ${GROUPPATH_LIBCSV}
                              absl::str_format absl::strings)
# Large files spend their time here.
target_compile_options(grouppath_tables PRIVATE -O2)
grouppath_unity(grouppath_tables)
