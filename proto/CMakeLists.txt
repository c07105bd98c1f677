find_package(Protobuf MODULE REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_program(GROUPPATH_GRPC_PLUGIN grpc_cpp_plugin REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/grouppath/v1)
foreach(name data fit model options predict service)
  list(APPEND protos ${CMAKE_CURRENT_SOURCE_DIR}/grouppath/v1/${name}.proto)
  list(APPEND messages ${generated}/${name}.pb.cc ${generated}/${name}.pb.h)
endforeach()
set(stubs ${generated}/service.grpc.pb.cc ${generated}/service.grpc.pb.h)

add_custom_command(
  OUTPUT ${messages} ${stubs}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${CMAKE_CURRENT_BINARY_DIR}
          ${protos}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
          --plugin=protoc-gen-grpc=${GROUPPATH_GRPC_PLUGIN}
          ${CMAKE_CURRENT_SOURCE_DIR}/grouppath/v1/service.proto
  DEPENDS ${protos})

# The messages alone, for code that needs no gRPC.
add_library(grouppath_messages ${messages})
target_include_directories(grouppath_messages SYSTEM PUBLIC
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_link_libraries(grouppath_messages PUBLIC protobuf::libprotobuf)

add_library(grouppath_stubs ${stubs})
target_link_libraries(grouppath_stubs PUBLIC grouppath_messages gRPC::grpc++)
