foreach name : ['downstream', 'sizes', 'yuv']
  test('pipelines-' + name,
    executable(name, name + '.c', 'pool.c', dependencies: rig_dep),
    env: gst_test_env, depends: mng_plugin, timeout: 600)
endforeach

test('pipelines-player',
  executable('player', 'player.c', dependencies: [rig_dep, dialect_samples_dep]),
  env: gst_test_env, depends: mng_plugin, timeout: 600)

# This runs first and alone, and so builds the registry for all other tests.
# Under a sanitizer that loads every installed plugin into the process, and what
# those leak or do with their locks is not for us to report.
first_env = gst_test_env
first_env.append('ASAN_OPTIONS', 'detect_leaks=0', separator: ':')
first_env.set('TSAN_OPTIONS', 'report_bugs=0')
test('pipelines-interface',
  executable('interface', 'interface.c', dependencies: rig_dep),
  suite: 'threads', priority: 100, is_parallel: false,
  env: first_env, depends: mng_plugin, timeout: 600)

test('pipelines-live',
  executable('live', 'live.c', dependencies: [rig_dep, tsan_dep]),
  suite: 'threads', env: gst_test_env, depends: mng_plugin, timeout: 600)

pipelines_python = find_program('/usr/bin/python3', 'python3')
pipelines_env = programs_env
pipelines_env.set('PYTHONPATH', meson.current_source_dir() / '../elements')

test('pipelines-matrix', pipelines_python,
  args: files('test_matrix.py'), suite: 'external',
  env: pipelines_env, depends: programs_need, timeout: 600)

# The checker would end these programs at a critical of their own.
applications_env = pipelines_env
applications_env.set('GST_TRACERS', '')
foreach name : ['totem', 'totem_thumbnailer', 'parole', 'gst_play', 'gtksink',
    'glimagesink', 'waylandsink', 'gtk_media_file', 'ges', 'pointer_in_gst_play',
    'spinner_in_gst_play']
  test('applications-' + name, pipelines_python,
    args: [files('test_applications.py'), 'Applications.test_' + name],
    suite: ['apps', 'external'],
    env: applications_env, depends: programs_need, timeout: 300)
endforeach
