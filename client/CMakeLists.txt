add_library(grouppath_client client.cc client_streams.cc connection.cc loopback.cc
            model_at.cc model_file.cc retry_policy.cc reuse.cc row_batches.cc)
target_include_directories(grouppath_client
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(grouppath_client
                      PUBLIC grouppath_messages absl::function_ref absl::status absl::statusor
                      PRIVATE grouppath_model_base grouppath_stubs absl::cleanup absl::strings)
target_compile_features(grouppath_client PUBLIC cxx_std_20)
add_library(grouppath::client ALIAS grouppath_client)
grouppath_unity(grouppath_client)
