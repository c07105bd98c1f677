find_package(Threads REQUIRED)
find_package(Boost CONFIG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBPQ REQUIRED IMPORTED_TARGET GLOBAL libpq)
pkg_check_modules(PROMETHEUS REQUIRED IMPORTED_TARGET GLOBAL prometheus-cpp-core)

# The service's state, jobs and store. It links no gRPC, so ThreadSanitizer can judge it.
add_library(
  grouppath_core
  access/tokens.cc
  calls/predict.cc
  core.cc
  data/datasets.cc
  data/upload_writer.cc
  jobs/admission.cc
  jobs/attempt.cc
  jobs/feed.cc
  jobs/fits.cc
  jobs/helpers.cc
  jobs/lease_holder.cc
  jobs/recorder.cc
  jobs/scheduler.cc
  jobs/stored_fit.cc
  jobs/task_runner.cc
  jobs/watch.cc
  jobs/worker_pool.cc
  launch/child.cc
  launch/launch.cc
  launch/launched_solver.cc
  launch/launcher.cc
  models/models.cc
  models/recent_models.cc
  models/stored_form.cc
  options.cc
  runtime/capacity.cc
  runtime/log.cc
  runtime/machine.cc
  runtime/memory.cc
  runtime/metrics.cc
  runtime/read_file.cc
  runtime/refusal.cc
  runtime/turns.cc
  store/database.cc
  store/datasets.cc
  store/driver.cc
  store/expiry.cc
  store/garbage.cc
  store/janitor.cc
  store/jobs.cc
  store/listing.cc
  store/models.cc
  store/parts.cc
  store/postgres.cc
  store/probe.cc
  store/queue.cc
  store/quota.cc
  store/reserve_file.cc
  store/schema.cc
  store/sqlite.cc
  store/sqlite_files.cc
  store/tasks.cc)
target_include_directories(grouppath_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(
  grouppath_core
  PUBLIC grouppath_model grouppath_rank_folder Threads::Threads absl::flat_hash_map
         absl::flat_hash_set absl::statusor absl::str_format absl::strings absl::synchronization
         absl::time
  PRIVATE nlohmann_json::nlohmann_json OpenSSL::SSL PkgConfig::LIBPQ PkgConfig::PROMETHEUS
          spdlog::spdlog SQLite::SQLite3)

add_subdirectory(http)

# A library of the messages in one of the server's own .proto files.
function(grouppath_server_messages target stem)
  add_custom_command(
    OUTPUT ${stem}.pb.cc ${stem}.pb.h
    COMMAND ${Protobuf_PROTOC_EXECUTABLE} -I ${CMAKE_CURRENT_SOURCE_DIR}
            -I ${PROJECT_SOURCE_DIR}/proto --cpp_out=. ${stem}.proto
    DEPENDS ${stem}.proto)
  add_library(${target} ${stem}.pb.cc)
  target_include_directories(${target} SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${target} PUBLIC grouppath_messages)
endfunction()

grouppath_server_messages(grouppath_dashboard_messages calls/dashboard)
grouppath_server_messages(grouppath_health rpc/health)
grouppath_server_messages(grouppath_reflection rpc/reflection)

add_library(
  grouppath_server
  access/tls.cc
  calls/dashboard.cc
  calls/dispatcher.cc
  calls/legend.cc
  calls/model_check.cc
  calls/path_views.cc
  calls/patience.cc
  calls/posted_table.cc
  calls/request_bytes.cc
  calls/table.cc
  calls/workbench.cc
  http/conversation.cc
  http/exchange.cc
  http/http_server.cc
  http/multipart.cc
  http/openapi.cc
  http/origin_policy.cc
  http/parameters.cc
  http/replies.cc
  http/request_reader.cc
  http/responder.cc
  http/route.cc
  http/wire.cc
  net/address.cc
  net/connections.cc
  net/listener.cc
  net/socket.cc
  rpc/call_threads.cc
  rpc/frames.cc
  rpc/grpc_call.cc
  rpc/grpc_server.cc
  rpc/inbound.cc
  rpc/message_stream.cc
  rpc/methods.cc
  rpc/relay.cc
  rpc/stream_tracker.cc
  server.cc)
target_link_libraries(
  grouppath_server
  PUBLIC grouppath_core
  PRIVATE grouppath_dashboard_messages grouppath_health grouppath_page grouppath_reflection
          grouppath_stubs grouppath_tables Boost::headers nlohmann_json::nlohmann_json OpenSSL::SSL ZLIB::ZLIB)

grouppath_unity(grouppath_core)
grouppath_unity(grouppath_server)
