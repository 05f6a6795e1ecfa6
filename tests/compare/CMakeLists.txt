tessera_tests(compare tessera_compare)

add_test(NAME Report.WorksInChromium
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/report_in_browser.py $<TARGET_FILE:tessera_cli>)
set_tests_properties(Report.WorksInChromium PROPERTIES LABELS compare SKIP_RETURN_CODE 77)
