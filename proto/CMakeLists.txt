add_library(common STATIC common/endpoints.c common/files.c common/network.c common/options.c
  common/problem.c common/utf8.c)
target_link_libraries(common PUBLIC m)

add_library(logging STATIC common/lifetime.c common/log.c)
target_link_libraries(logging PUBLIC common PkgConfig::libsystemd)

add_library(wire STATIC wire/frame.c wire/loss.c wire/messages.c)

add_library(table STATIC common/keys.c table/cells.c table/header.c table/number.c table/samples.c table/table.c
  table/text.c table/writer.c)
target_link_libraries(table PUBLIC common PRIVATE PkgConfig::zlib)

# Names are not sent, so C gets short ones: Pb__Event for Sensord__V1__Event, and an enum's values
# just as the contract spells them.
set(generated ${PROJECT_BINARY_DIR}/generated)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sensord.proto)
file(READ sensord.proto contract)
string(REPLACE "package sensord.v1;" "package pb;" contract "${contract}")
file(CONFIGURE OUTPUT ${generated}/sensord.proto CONTENT "${contract}" @ONLY)
add_custom_command(OUTPUT ${generated}/sensord.pb-c.c ${generated}/sensord.pb-c.h
  COMMAND ${PROTOC_C} --c_out=. sensord.proto
  COMMAND sed -E -i "s/\\bPB__([A-Z]+(_[A-Z]+)*)__\\1_/\\1_/g" sensord.pb-c.c sensord.pb-c.h
  VERBATIM
  WORKING_DIRECTORY ${generated}
  DEPENDS ${generated}/sensord.proto)

add_library(messages STATIC ${generated}/sensord.pb-c.c message/arena.c message/from_json.c
  message/json_file.c message/quick.c message/to_json.c)
target_link_libraries(messages PUBLIC common table PkgConfig::libprotobuf-c PkgConfig::jansson)

add_library(ini_file STATIC common/ini_file.c)
target_link_libraries(ini_file PUBLIC common PRIVATE table PkgConfig::inih)
