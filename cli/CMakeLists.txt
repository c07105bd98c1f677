add_executable(grouppath
  main.cc
  # The subcommands.
  assess.cc cancel.cc delete.cc export.cc fit.cc import.cc list.cc predict.cc refit.cc serve.cc
  show.cc token.cc watch.cc
  # Their flags.
  command_line.cc fit_flags.cc flag_value.cc position_flags.cc read_flags.cc spelling.cc
  # Reaching the service, and running a fit.
  background.cc default_store.cc interrupt.cc run_fit.cc session.cc
  # Output.
  browser.cc csv_writer.cc model_report.cc path_table.cc progress.cc terminal.cc text_table.cc)
set_target_properties(grouppath PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(grouppath PRIVATE ${PROJECT_SOURCE_DIR})
# Little here takes measurable time, and unoptimised code builds in half as long.
target_compile_options(grouppath PRIVATE -O0)
set_source_files_properties(csv_writer.cc PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(command_line.cc PROPERTIES
                            COMPILE_DEFINITIONS GROUPPATH_VERSION="${PROJECT_VERSION}")

find_package(CLI11 REQUIRED)
target_link_libraries(grouppath PRIVATE grouppath_client grouppath_server grouppath_tables
                      CLI11::CLI11 grouppath_stubs absl::cleanup absl::str_format absl::strings)
grouppath_unity(grouppath)
