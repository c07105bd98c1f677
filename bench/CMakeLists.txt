add_library(grouppath_bench_case STATIC drivers/case_file.cc)
target_include_directories(grouppath_bench_case PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(grouppath_bench_case PUBLIC grouppath_solver absl::strings)

add_executable(grouppath_bench_fit drivers/fit.cc)
target_link_libraries(grouppath_bench_fit PRIVATE grouppath_bench_case absl::flags
                      absl::flags_parse absl::str_format)
add_subdirectory(kernels)

if(GROUPPATH_BUILD_SERVICE)
  add_executable(grouppath_bench_service drivers/call_load.cc drivers/service.cc)
  target_link_libraries(grouppath_bench_service PRIVATE grouppath_bench_case grouppath_client
                        grouppath_stubs absl::flags absl::flags_parse absl::str_format)
  add_executable(grouppath_bench_load drivers/load.cc)
  target_link_libraries(grouppath_bench_load PRIVATE grouppath_tables)
endif()
