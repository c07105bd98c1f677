find_package(nlohmann_json REQUIRED)
grouppath_test(model_test SOURCES digest_test.cc message_parts_test.cc position_test.cc
               LIBRARIES grouppath_client grouppath_model absl::time nlohmann_json::nlohmann_json)
grouppath_unity(model_test)
