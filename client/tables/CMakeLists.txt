add_library(grouppath_tables INTERFACE)
target_include_directories(grouppath_tables INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(grouppath_tables INTERFACE grouppath_messages absl::statusor)
