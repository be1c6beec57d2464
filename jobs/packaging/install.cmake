# What "cmake --install" and CPack deliver.
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dyndist)

install(TARGETS dyndist_program dyndist_shared dyndist_static EXPORT dyndist)
install(EXPORT dyndist NAMESPACE dyndist:: FILE dyndist-targets.cmake DESTINATION ${package_dir})
install(FILES comm/include/dyndist.h comm/include/dyndist_impact.h comm/include/dyndist_summary.h
        comm/include/dyndist_transport.h TYPE INCLUDE)
install(FILES docs/dyndist.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs jobs/examples jobs/slurm TYPE DOC USE_SOURCE_PERMISSIONS
        PATTERN dyndist.1 EXCLUDE)

set(private_libraries "-larchive -lz -lbz2 -lzstd -lexpat -lm -pthread ${OpenMP_C_FLAGS}")
if(DYNDIST_HAS_MPI)
  install(FILES comm/include/dyndist_mpi.h TYPE INCLUDE)
  list(JOIN MPI_C_LIBRARIES " " mpi_libraries)
  string(APPEND private_libraries " ${mpi_libraries}")
endif()

# Paths are relative to the file, so that an installed tree can be moved.
set(pkgconfig_dir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pkgconfig_to_include ${pkgconfig_dir} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${here}/dyndist.pc.in dyndist.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/dyndist.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

configure_file(${here}/dyndist-config.cmake.in dyndist-config.cmake @ONLY)
write_basic_package_version_file(dyndist-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/dyndist-config.cmake
        ${PROJECT_BINARY_DIR}/dyndist-config-version.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dyndist maintainers" CACHE STRING "Whom the package names")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A program and C library that answer distance queries within a factor 1 + epsilon\nwhile edges are deleted and inserted, on threads and MPI ranks.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libarchive-dev, zlib1g-dev, libbz2-dev, libzstd-dev, libexpat1-dev, libopenmpi-dev")
if(DYNDIST_HAS_MPI)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()
include(CPack)
