sensord_find_libraries(cmocka umockdev-1.0)
# Debian's, which has the packages that ./run installs.
find_program(PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)
find_program(UMOCKDEV_WRAPPER umockdev-wrapper REQUIRED)
set(leaks LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp)

# sensord_c_test(SOURCE LABEL label LINK libraries... [WRAPPER program])
function(sensord_c_test source)
  cmake_parse_arguments(test "" "LABEL;WRAPPER" "LINK" ${ARGN})
  get_filename_component(name ${source} NAME_WE)
  set(name ${test_LABEL}.${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${test_LINK} PkgConfig::cmocka)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${test_WRAPPER} $<TARGET_FILE:${name}>)
  set_tests_properties(${name} PROPERTIES LABELS ${test_LABEL} TIMEOUT 240
    ENVIRONMENT "${leaks};ASAN_OPTIONS=verify_asan_link_order=0")
endfunction()

# One test for each test_*.py in the folder, labelled with the folder's name.
function(sensord_python_tests folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME_WE)
    string(REPLACE "test_" "${folder}." name ${name})
    add_test(NAME ${name} COMMAND ${PYTHON} -B -m pytest -q ${file})
    set_tests_properties(${name} PROPERTIES LABELS ${folder} TIMEOUT 600 ENVIRONMENT
      "${leaks};SENSORD_BUILD=${PROJECT_BINARY_DIR};SENSORD_SANITIZED=${SENSORD_SANITIZE};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endforeach()
endfunction()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/python/sensord_pb2.py
  COMMAND protoc --python_out=${PROJECT_BINARY_DIR}/python sensord.proto
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/proto
  DEPENDS ${PROJECT_SOURCE_DIR}/proto/sensord.proto)
add_custom_target(python_messages ALL DEPENDS ${PROJECT_BINARY_DIR}/python/sensord_pb2.py)

add_library(rig STATIC support/rig.c support/serial_jack.c support/usb_jack.c)
target_link_libraries(rig PUBLIC client devices PkgConfig::cmocka PkgConfig::umockdev-1.0 util)
target_compile_definitions(rig PRIVATE SENSORD_PROGRAM="$<TARGET_FILE:sensord>")

file(GLOB sources CONFIGURE_DEPENDS unit/*.c)
foreach(source IN LISTS sources)
  sensord_c_test(${source} LABEL unit LINK service PkgConfig::zlib)
endforeach()

sensord_c_test(devices/head.c LABEL devices LINK rig WRAPPER ${UMOCKDEV_WRAPPER})
sensord_c_test(devices/wheel.c LABEL devices LINK rig WRAPPER ${UMOCKDEV_WRAPPER})

if(SENSORD_FIRMWARE)
  sensord_find_libraries(simavr)
  file(GLOB sources CONFIGURE_DEPENDS firmware/models/*.c)
  add_library(boards STATIC ${sources})
  target_link_libraries(boards PUBLIC devices PkgConfig::simavr)
  target_compile_definitions(boards PRIVATE FIRMWARE_DIR="${PROJECT_BINARY_DIR}/firmware")
  add_dependencies(boards firmware-head firmware-wheel)

  sensord_c_test(firmware/head.c LABEL firmware LINK boards)
  sensord_c_test(firmware/wheel.c LABEL firmware LINK boards)
  sensord_c_test(firmware/chain.c LABEL firmware LINK boards rig WRAPPER ${UMOCKDEV_WRAPPER})
endif()

add_library(wall_clock MODULE support/wall_clock.c)
set_target_properties(wall_clock PROPERTIES C_VISIBILITY_PRESET default
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

sensord_python_tests(e2e)
sensord_python_tests(gateway)
if(SENSORD_VIEWER)
  sensord_python_tests(viewer)
endif()

# The longest start first, so that none runs alone at the end.
set_tests_properties(devices.wheel e2e.exams e2e.records e2e.survival gateway.page PROPERTIES COST 50)
if(SENSORD_VIEWER)
  set_tests_properties(viewer.together viewer.visit PROPERTIES COST 80)
endif()

# Built on request, by ./run bench and ./run boot-test.
function(sensord_tool name source)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
  target_compile_options(${name} PRIVATE -Wno-unused-parameter)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

sensord_tool(bench.latency bench/latency.c service util)
sensord_tool(bench.sample bench/sample.c service)
if(SENSORD_FIRMWARE)
  sensord_tool(usb_bridge slow/usb_bridge.c boards PkgConfig::cmocka usbredirparser)
endif()
