foreach name : ['downstream', 'interface', 'live', 'sizes']
  test('pipelines-' + name, executable(name, name + '.c', dependencies: rig_dep),
    env: gst_test_env, depends: mng_plugin, timeout: 600)
endforeach

pipelines_python = find_program('/usr/bin/python3', 'python3')
pipelines_env = programs_env
pipelines_env.set('PYTHONPATH', meson.current_source_dir() / '../elements')

test('pipelines-matrix', pipelines_python,
  args: files('test_matrix.py'), suite: 'external',
  env: pipelines_env, depends: [mng_plugin, write_samples], timeout: 600)
foreach name : ['totem', 'totem_thumbnailer', 'parole', 'gst_play', 'gtksink',
    'glimagesink', 'gtk_media_file', 'ges']
  test('applications-' + name, pipelines_python,
    args: [files('test_applications.py'), 'Applications.test_' + name],
    suite: ['apps', 'external'],
    env: pipelines_env, depends: [mng_plugin, write_samples], timeout: 300)
endforeach
