add_executable(grouppath
  main.cc
  commands/assess.cc
  commands/cancel.cc
  commands/delete.cc
  commands/export.cc
  commands/fit.cc
  commands/import.cc
  commands/list.cc
  commands/predict.cc
  commands/refit.cc
  commands/serve.cc
  commands/show.cc
  commands/token.cc
  commands/watch.cc
  flags/command_line.cc
  flags/fit_flags.cc
  flags/flag_value.cc
  flags/position_flags.cc
  flags/read_flags.cc
  flags/spelling.cc
  output/browser.cc
  output/csv_writer.cc
  output/held_out.cc
  output/model_report.cc
  output/path_table.cc
  output/progress.cc
  output/stability_report.cc
  output/terminal.cc
  output/text_table.cc
  service/background.cc
  service/interrupt.cc
  service/open_model.cc
  service/run_fit.cc
  service/session.cc
  service/signals.cc)
set_target_properties(grouppath PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(grouppath PRIVATE ${PROJECT_SOURCE_DIR})
# Little here takes measurable time, and unoptimised code builds in half as long.
target_compile_options(grouppath PRIVATE -O0)
set_source_files_properties(output/csv_writer.cc PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(flags/command_line.cc PROPERTIES
                            COMPILE_DEFINITIONS GROUPPATH_VERSION="${PROJECT_VERSION}")

find_package(CLI11 REQUIRED)
target_link_libraries(grouppath PRIVATE grouppath_client grouppath_onnx grouppath_server
                      grouppath_tables CLI11::CLI11
                      grouppath_stubs absl::cleanup absl::str_format absl::strings)
grouppath_unity(grouppath)
