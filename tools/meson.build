subdir('mng2video')
