# What a replica shares with its ranks: their messages, their folder, and the data's files in it.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
add_custom_command(
  OUTPUT ${generated}/ranks/messages.pb.cc ${generated}/ranks/messages.pb.h
  COMMAND ${Protobuf_PROTOC_EXECUTABLE} -I ${PROJECT_SOURCE_DIR}/proto -I ${PROJECT_SOURCE_DIR}
          --cpp_out=${generated} ranks/messages.proto
  DEPENDS messages.proto)
add_library(grouppath_rank_messages ${generated}/ranks/messages.pb.cc)
target_include_directories(grouppath_rank_messages SYSTEM PUBLIC ${generated})
target_link_libraries(grouppath_rank_messages PUBLIC grouppath_task_messages)

add_library(grouppath_rank_folder folder.cc spool.cc)
target_link_libraries(grouppath_rank_folder PUBLIC grouppath_model grouppath_rank_messages)
grouppath_unity(grouppath_rank_folder)

# The one program that links MPI.
if(GROUPPATH_BUILD_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  add_executable(grouppath-mpi lifeline.cc main.cc rank.cc world.cc)
  set_target_properties(grouppath-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_definitions(grouppath-mpi PRIVATE OMPI_SKIP_MPICXX
                             GROUPPATH_VERSION="${PROJECT_VERSION}")
  target_link_libraries(grouppath-mpi PRIVATE grouppath_rank_folder MPI::MPI_C)
  grouppath_unity(grouppath-mpi)
endif()
