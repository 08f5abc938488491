# The way from the program to the module: up to the folder that holds both, and
# down again.
from = (get_option('prefix') / get_option('bindir')).split('/')
to = module_folder.split('/')
n_common = 0
foreach name : from
  if n_common == to.length() or name != to[n_common]
    break
  endif
  n_common += 1
endforeach
steps = []
foreach i : range(n_common, from.length())
  steps += '..'
endforeach
foreach i : range(n_common, to.length())
  steps += to[i]
endforeach
module_from_program = '/'.join(steps)

installed_mng2video = executable('mng2video',
  c_args: ['-DMODULE_FROM_PROGRAM="@0@"'.format(module_from_program),
    '-DMODULE_FOLDER="@0@"'.format(module_folder)],
  kwargs: mng2video_program,
  install: true)
