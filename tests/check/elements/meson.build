subdir('checker')

rig_deps = [test_support_dep, checker_dep, gst_check_dep, gst_video_dep,
  dependency('gstreamer-app-1.0', version: gst_req), dependency('gio-2.0')]
rig_dep = declare_dependency(
  link_with: static_library('rig',
    'feed.c', 'film.c', 'rig.c', 'server.c', 'shot.c',
    dependencies: rig_deps),
  dependencies: rig_deps)

foreach name : ['autoplug', 'decodedmeta', 'flow', 'framerate', 'metadata', 'mngdec', 'mngdemux',
    'policies', 'queries', 'recordings', 'reverse', 'scrubbing', 'seeking', 'streams',
    'mngmux', 'network', 'fragments', 'viewer', 'events', 'stills', 'renegotiation', 'encoders']
  program = executable(name, name + '.c', dependencies: rig_dep)
  test('elements-' + name, program,
    env: gst_test_env, depends: mng_plugin, timeout: 600)
  if name == 'scrubbing'
    test('elements-scrubbing-corpus', program, args: 'corpus',
      env: gst_test_env, depends: mng_plugin, timeout: 900)
  endif
endforeach

# These load the plugin into programs that are not instrumented.
write_samples = executable('samples', 'samples.c', 'film.c',
  dependencies: test_support_dep)
programs_env = checked_env
programs_env.set('MNG_WRITE_SAMPLES', write_samples.full_path())
programs_env.set('PYTHONDONTWRITEBYTECODE', '1')
programs_env.set('PYTHONPATH', meson.project_source_root() / 'tools')
programs_need = [mng_plugin, checker_plugin, write_samples]
foreach name : ['appearance', 'docs', 'programs', 'transcoding', 'writing']
  test('elements-' + name, find_program('/usr/bin/python3', 'python3'),
    args: files('test_' + name + '.py'), suite: 'external',
    env: programs_env, depends: programs_need, timeout: 600)
endforeach

subdir('application')
