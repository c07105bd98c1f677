grouppath_test(grouppath_client_test
  SOURCES client_test.cc loopback_test.cc model_file_test.cc retry_test.cc row_batches_test.cc
          service_fixture.cc
  LIBRARIES grouppath_client grouppath_server grouppath_stubs)
grouppath_unity(grouppath_client_test)
