# What is installed beside the programs, and the Debian packages. A component is a package.
set(SENSORD_CONFIG_DIR ${CMAKE_INSTALL_DOCDIR}/examples CACHE STRING
  "Where the configuration goes. Only a package manager may be trusted with /etc/sensord")
set(share ${CMAKE_INSTALL_DATADIR})

install(TARGETS sensord sensorctl sensord-record sensord-gateway)
install(FILES sensord.conf record.conf gateway.conf ../clients/files/references.json
  DESTINATION ${SENSORD_CONFIG_DIR})
install(FILES completion.bash DESTINATION ${share}/bash-completion/completions RENAME sensorctl)
install(FILES ../README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ../proto/sensord.proto DESTINATION ${share}/sensord)
if(SENSORD_FIRMWARE)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/firmware DESTINATION ${share}/sensord
    FILES_MATCHING PATTERN *.hex PATTERN *-flags EXCLUDE)
endif()

file(RELATIVE_PATH pc_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
configure_file(sensord.pc.in sensord.pc @ONLY)
install(TARGETS libsensord LIBRARY COMPONENT lib NAMELINK_COMPONENT dev)
install(FILES ../clients/lib/sensord.h TYPE INCLUDE COMPONENT dev)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sensord.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
  COMPONENT dev)
install(FILES ../clients/examples/spot.c ../clients/examples/spot.py
  DESTINATION ${share}/doc/libsensord-dev/examples COMPONENT dev)

find_program(SCDOC scdoc REQUIRED)
foreach(page sensord.8 sensord-record.8 sensord-gateway.8 sensorctl.1 sensord-view.1)
  string(REGEX MATCH ".$" section ${page})
  string(REGEX REPLACE ".*(view).*" "\\1" component ${page})
  if(NOT component STREQUAL view)
    set(component service)
  endif()
  add_custom_command(OUTPUT ${page} DEPENDS man/${page}.scd
    COMMAND ${SCDOC} < ${CMAKE_CURRENT_SOURCE_DIR}/man/${page}.scd > ${page})
  list(APPEND pages ${page})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section}
    COMPONENT ${component})
endforeach()
add_custom_target(man ALL DEPENDS ${pages})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sensord maintainers" CACHE STRING "The packages' Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "motion sensors as instruments for physiotherapy")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_SERVICE_PACKAGE_NAME sensord)
set(CPACK_DEBIAN_SERVICE_DESCRIPTION "The daemon, recorder, phone gateway, sensorctl and firmware.")
set(CPACK_DEBIAN_SERVICE_PACKAGE_DEPENDS "init-system-helpers, systemd, udev, kmod, procps, fonts-noto-core")
set(CPACK_DEBIAN_SERVICE_PACKAGE_SUGGESTS "sensord-view, fonts-noto-cjk")
foreach(script conffiles postinst prerm postrm)
  list(APPEND CPACK_DEBIAN_SERVICE_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/${script})
endforeach()

set(CPACK_DEBIAN_VIEW_PACKAGE_NAME sensord-view)
set(CPACK_DEBIAN_VIEW_DESCRIPTION "The clinician's console and the patient's screen.")
set(CPACK_DEBIAN_VIEW_PACKAGE_DEPENDS "adwaita-icon-theme, librsvg2-common, fonts-noto-core")

set(CPACK_DEBIAN_LIB_PACKAGE_NAME libsensord0)
set(CPACK_DEBIAN_LIB_DESCRIPTION "The client library.")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libsensord-dev)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The client library's header and examples.")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "libsensord0 (= ${PROJECT_VERSION})")
include(CPack)
