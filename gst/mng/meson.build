mng_inc = [config_inc, include_directories('.')]

subdir('dsp')
