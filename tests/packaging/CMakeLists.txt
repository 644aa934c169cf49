valley_script_test(manual_test.py)
valley_script_test(install_test.py)
