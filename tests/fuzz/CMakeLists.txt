# Only Clang links these: see tools/fuzz.
add_executable(fuzz_readers EXCLUDE_FROM_ALL readers.cc)
target_link_libraries(fuzz_readers PRIVATE grouppath_tables PkgConfig::TABLES -fsanitize=fuzzer)

add_executable(fuzz_requests EXCLUDE_FROM_ALL requests.cc)
target_link_libraries(fuzz_requests PRIVATE grouppath_core -fsanitize=fuzzer)
