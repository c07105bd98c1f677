include(${PROJECT_SOURCE_DIR}/cmake/unity.cmake)

add_library(grouppath_client client.cc client_streams.cc connection.cc message_parts.cc model_at.cc
            model_file.cc row_batches.cc)
target_include_directories(grouppath_client
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(grouppath_client
                      PUBLIC grouppath_messages absl::function_ref absl::status absl::statusor
                      PRIVATE grouppath_stubs absl::cleanup absl::str_format absl::strings)
grouppath_unity(grouppath_client)

add_subdirectory(tables)
