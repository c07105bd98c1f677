include(${PROJECT_SOURCE_DIR}/cmake/unity.cmake)

find_package(PkgConfig REQUIRED)
pkg_check_modules(TABLES REQUIRED IMPORTED_TARGET GLOBAL libutf8proc uchardet zlib)
find_library(GROUPPATH_LIBCSV csv REQUIRED)

add_library(grouppath_tables
  column.cc column_survey.cc delimited.cc delimiter.cc encoding.cc feature_options.cc file_bytes.cc
  formats.cc grid.cc headings.cc inputs.cc matrix_market.cc model_features.cc npy.cc numbers.cc
  observations.cc packing.cc prediction_rows.cc row_matching.cc safe_text.cc sparse_rows.cc
  spelling.cc svmlight.cc table.cc table_bounds.cc targets.cc)
target_include_directories(grouppath_tables PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(grouppath_tables PUBLIC grouppath_messages absl::statusor
                      PRIVATE PkgConfig::TABLES ${GROUPPATH_LIBCSV})
# Large files spend their time here.
target_compile_options(grouppath_tables PRIVATE -O2)
grouppath_unity(grouppath_tables)
