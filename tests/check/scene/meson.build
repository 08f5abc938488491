test('scene-cases', executable('test-cases', 'cases.c', dependencies: test_support_dep),
  env: {'G_TEST_SRCDIR': meson.current_source_dir(), 'G_SLICE': 'always-malloc'},
  protocol: 'tap', timeout: 900)
