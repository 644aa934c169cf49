valley_test(formats SOURCES formats_test.cpp readers_test.cpp tip_test.cpp USES valley_formats)
valley_script_test(convert_test.py)
