# A Debian package for each component of install.cmake. `./dev package` builds them.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The grouppath maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
# The same whatever the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME grouppath)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The command line and the gRPC server.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION math)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS ca-certificates)

set(CPACK_DEBIAN_MPI_PACKAGE_NAME grouppath-mpi)
set(CPACK_DEBIAN_MPI_DESCRIPTION "One rank of a fit that is spread over several machines.")
set(CPACK_DEBIAN_MPI_PACKAGE_SECTION math)
set(CPACK_DEBIAN_MPI_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS openmpi-bin)

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libgrouppath-dev)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The solver and the client, as static C++ libraries.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
# gRPC's CMake files refuse to load without its compiler plugins.
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS
    "libabsl-dev, libgrpc++-dev, libhwy-dev, libprotobuf-dev, libssl-dev, libtbb-dev, protobuf-compiler-grpc")

include(CPack)
