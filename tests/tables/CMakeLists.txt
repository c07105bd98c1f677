grouppath_test(tables_test
  SOURCES columns_test.cc dialects_test.cc headings_test.cc matrices_test.cc prediction_test.cc
          reading.cc safe_text_test.cc
  LIBRARIES grouppath_tables PkgConfig::TABLES)
