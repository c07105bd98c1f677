# grouppath_unity(TARGET) compiles a target's sources as one file, so that the Protocol Buffers and
# gRPC headers, which take most of the time, are parsed once. Private names must then be distinct.
function(grouppath_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

  # Never built: it gives editors and clang-tidy a compile command for each source.
  get_target_property(sources ${target} SOURCES)
  add_library(${target}_by_file OBJECT EXCLUDE_FROM_ALL ${sources})
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES)
    set_property(TARGET ${target}_by_file PROPERTY ${property}
                 $<TARGET_PROPERTY:${target},${property}>)
  endforeach()
endfunction()
