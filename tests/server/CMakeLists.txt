add_library(server_test_kit kit/postgres.cc kit/problems.cc kit/sandbox.cc)
target_compile_options(server_test_kit PRIVATE -O0)
target_link_libraries(server_test_kit PUBLIC grouppath_core GTest::gmock)
grouppath_unity(server_test_kit)

# The queue, the pool and the store. This links no gRPC, so ThreadSanitizer can judge it. CTest runs
# it whole, so that its tests share one PostgreSQL.
add_executable(
  server_core_test
  core/admission_test.cc
  core/cache_test.cc
  core/checkpoint_test.cc
  core/machine_test.cc
  core/memory_test.cc
  core/outage_test.cc
  core/queue_test.cc
  core/replicas_test.cc
  core/schema_test.cc
  core/sharing_test.cc
  core/store_test.cc
  core/tasks_test.cc
  core/tokens_test.cc
  core/turns_test.cc
  core/upkeep_test.cc
  core/worker_pool_test.cc)
target_compile_options(server_core_test PRIVATE -O0)
find_package(SQLite3 REQUIRED)
target_link_libraries(server_core_test PRIVATE server_test_kit GTest::gtest_main SQLite::SQLite3)
grouppath_unity(server_core_test)
add_test(NAME server_core_test COMMAND server_core_test)
set_tests_properties(server_core_test PROPERTIES TIMEOUT 900)

# The whole server, over real gRPC and HTTP.
find_package(OpenSSL REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
grouppath_test(
  server_rpc_test
  SOURCES rpc/access_test.cc rpc/caller.cc rpc/fit_test.cc rpc/large_test.cc rpc/limits_test.cc
          rpc/operations_test.cc
          rpc/options_test.cc rpc/predict_test.cc rpc/refusal_test.cc rpc/stream_tracker_test.cc
  LIBRARIES grouppath_server grouppath_stubs server_test_kit PkgConfig::HTTPLIB OpenSSL::SSL)
grouppath_unity(server_rpc_test)
