test_core = executable('test-core',
  'canvas.c', 'cases.c', 'checks.c', 'deltas.c', 'icc.c', 'images.c',
  'jpeg-damage.c', 'jpeg-depth.c', 'main.c', 'model.c', 'overlap.c', 'picture.c',
  'properties.c', 'samples.c', 'scaling.c', 'script.c', 'text.c', 'timing.c',
  dependencies: [test_support_dep, m_dep])

test('core', test_core,
  env: {
    'G_TEST_SRCDIR': meson.current_source_dir(),
    'G_SLICE': 'always-malloc',
  },
  protocol: 'tap',
  timeout: 900)

test('core-writers', find_program('/usr/bin/python3', 'python3'),
  args: files('writers.py'),
  env: test_env,
  depends: mng_plugin,
  suite: 'external',
  timeout: 900)

foreach name : ['scale', 'threads']
  test('core-' + name,
    executable('test-core-' + name, name + '.c', dependencies: mng_core_dep),
    protocol: 'tap',
    timeout: 120)
endforeach
