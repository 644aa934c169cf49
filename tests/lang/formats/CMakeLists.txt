valley_test(formats SOURCES formats_test.cpp USES valley_formats)
