grouppath_test(tables_test
  SOURCES advice_test.cc columns_test.cc dialects_test.cc formats_test.cc headings_test.cc
          identity_test.cc limits_test.cc matrices_test.cc pairing_test.cc prediction_test.cc
          reading.cc safe_text_test.cc untrusted_test.cc wording_test.cc
          # For the command line's own wording of the settings.
          ${PROJECT_SOURCE_DIR}/cli/flags/read_flags.cc ${PROJECT_SOURCE_DIR}/cli/output/terminal.cc
  LIBRARIES grouppath_tables PkgConfig::TABLES absl::cleanup absl::strings)
