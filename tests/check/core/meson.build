test_core = executable('test-core',
  'canvas.c', 'cases.c', 'checks.c', 'deltas.c', 'icc.c', 'images.c', 'main.c',
  'model.c', 'picture.c', 'properties.c', 'samples.c', 'script.c', 'text.c',
  'timing.c',
  dependencies: [test_support_dep, m_dep])

foreach area : ['canvas', 'cases', 'corpus', 'deltas', 'images', 'properties',
                'text', 'timing']
  test('core-' + area, test_core,
    args: ['-p', '/' + area],
    env: {
      'G_TEST_SRCDIR': meson.current_source_dir(),
      'G_SLICE': 'always-malloc',
    },
    protocol: 'tap',
    timeout: 900)
endforeach
