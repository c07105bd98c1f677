find_package(OpenSSL REQUIRED)

# What the client needs: JSON, the model at a λ, messages in parts, and the digest of data.
add_library(grouppath_model_base common/text.cc data/digest.cc data/matrix.cc data/names.cc json.cc
            json_writer.cc message_parts.cc points.cc position.cc revision.cc validate.cc)
target_include_directories(grouppath_model_base PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(grouppath_model_base
  PUBLIC grouppath_messages grouppath_solver_base absl::flat_hash_map
  PRIVATE absl::str_format OpenSSL::Crypto)
grouppath_unity(grouppath_model_base)

# Fits and predictions, from messages to messages. It links no gRPC and no store.
if(GROUPPATH_BUILD_SERVICE)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${generated})
  add_custom_command(
    OUTPUT ${generated}/model/fit/task.pb.cc ${generated}/model/fit/task.pb.h
    COMMAND ${Protobuf_PROTOC_EXECUTABLE} -I ${PROJECT_SOURCE_DIR} --cpp_out=${generated}
            model/fit/task.proto
    DEPENDS fit/task.proto)
  add_library(grouppath_task_messages ${generated}/model/fit/task.pb.cc)
  target_include_directories(grouppath_task_messages SYSTEM PUBLIC ${generated})
  target_link_libraries(grouppath_task_messages PUBLIC grouppath_messages)

  add_library(
    grouppath_model
    assess.cc
    common/memory_budget.cc
    data/data_root.cc
    data/entry_check.cc
    data/labels.cc
    data/loaded_dataset.cc
    fit/class_weights.cc
    fit/fit.cc
    fit/header.cc
    fit/in_process.cc
    fit/options.cc
    fit/study.cc
    loaded_model.cc
    predict.cc
    scorer.cc)
  target_link_libraries(grouppath_model
                        PUBLIC grouppath_model_base grouppath_solver grouppath_task_messages
                        PRIVATE absl::flat_hash_set)
  grouppath_unity(grouppath_model)

  find_package(nlohmann_json REQUIRED)
  # ONNX names this package's targets without looking for it.
  find_package(Protobuf MODULE REQUIRED)
  find_package(ONNX REQUIRED)
  # Later versions of ONNX give their targets a namespace.
  if(NOT TARGET ONNX::onnx_proto)
    add_library(ONNX::onnx_proto ALIAS onnx_proto)
  endif()
  add_library(grouppath_onnx onnx.cc)
  target_link_libraries(grouppath_onnx PUBLIC grouppath_model_base
                        PRIVATE absl::str_format grouppath_solver nlohmann_json::nlohmann_json
                                ONNX::onnx_proto)
endif()
