add_library(grouppath_solver INTERFACE)
target_include_directories(grouppath_solver INTERFACE include)
target_link_libraries(grouppath_solver INTERFACE absl::status absl::statusor absl::function_ref)
