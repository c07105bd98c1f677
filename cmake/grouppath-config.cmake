# find_package(grouppath [COMPONENTS solver client]) defines grouppath::solver and grouppath::client.
# With no component named, it loads those that are installed. The solver alone needs no gRPC.

include(CMakeFindDependencyMacro)

set(_grouppath_folder ${CMAKE_CURRENT_LIST_DIR})
set(_grouppath_components ${grouppath_FIND_COMPONENTS})
if(NOT _grouppath_components)
  set(_grouppath_components solver client)
endif()

find_dependency(absl)
include(${_grouppath_folder}/grouppath-solver_base.cmake)
foreach(_grouppath_component IN LISTS _grouppath_components)
  set(_grouppath_targets ${_grouppath_folder}/grouppath-${_grouppath_component}.cmake)
  if(NOT EXISTS ${_grouppath_targets})
    if(grouppath_FIND_REQUIRED_${_grouppath_component})
      set(grouppath_FOUND FALSE)
      set(grouppath_NOT_FOUND_MESSAGE "it has no component ${_grouppath_component}")
      return()
    endif()
    continue()
  endif()

  if(_grouppath_component STREQUAL "solver")
    find_dependency(hwy)
    find_dependency(TBB)
  else()
    find_dependency(Protobuf MODULE)
    find_dependency(gRPC CONFIG)
  endif()
  include(${_grouppath_targets})
  set(grouppath_${_grouppath_component}_FOUND TRUE)
endforeach()
