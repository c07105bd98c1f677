# The dashboard's bundle is checked in, so that the binary builds without Node.js.
foreach(name index.html dashboard.js dashboard.css icon.svg)
  set(file ${PROJECT_SOURCE_DIR}/dashboard/bundle/${name})
  string(REGEX REPLACE ".*\\." "" kind ${name})
  file(READ ${file} page_${kind})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(page.cc.in page.cc @ONLY)

# /openapi.json quotes the comments of the protos.
file(GLOB api ${PROJECT_SOURCE_DIR}/proto/grouppath/v1/*.proto)
add_custom_command(
  OUTPUT protos.cc protos.binpb
  COMMAND ${Protobuf_PROTOC_EXECUTABLE} -I ${PROJECT_SOURCE_DIR}/server
          -I ${PROJECT_SOURCE_DIR}/proto --include_imports --include_source_info
          --descriptor_set_out=protos.binpb calls/dashboard.proto
  COMMAND ${CMAKE_COMMAND} -DFROM=protos.binpb -DTO=protos.cc
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_protos.cmake
  DEPENDS ${api} ../calls/dashboard.proto embed_protos.cmake)

add_library(grouppath_page ${CMAKE_CURRENT_BINARY_DIR}/page.cc protos.cc)
target_include_directories(grouppath_page PRIVATE ${PROJECT_SOURCE_DIR})
