include(${PROJECT_SOURCE_DIR}/cmake/unity.cmake)
find_package(nlohmann_json REQUIRED)

# Messages in, messages out. It links no gRPC and no store.
add_library(grouppath_model
  assess.cc
  common/memory_budget.cc
  common/text.cc
  data/labels.cc
  data/loaded_dataset.cc
  data/matrix.cc
  data/names.cc
  fit/fit.cc
  fit/header.cc
  fit/options.cc
  json.cc
  loaded_model.cc
  message_parts.cc
  model_file.cc
  points.cc
  position.cc
  predict.cc
  scorer.cc
  validate.cc)
target_include_directories(grouppath_model PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(grouppath_model
                      PUBLIC grouppath_messages grouppath_solver absl::flat_hash_map absl::strings
                      PRIVATE absl::cleanup absl::flat_hash_set absl::str_format
                              $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
grouppath_unity(grouppath_model)
