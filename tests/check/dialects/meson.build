dialect_samples_dep = declare_dependency(
  link_with: static_library('dialect-samples',
    'mng-cases.c', 'pnf-cases.c', 'pnf-examples.c', 'samples.c', 'script.c',
    '../core/checks.c', '../core/icc.c', '../core/picture.c', '../core/script.c',
    dependencies: [test_support_dep, m_dep]),
  dependencies: [test_support_dep, m_dep])

foreach name, deps : {'damage': [], 'pipelines': gst_dep, 'reach': [], 'sound': []}
  test('dialects-' + name,
    executable('dialects-' + name, name + '.c', dependencies: [dialect_samples_dep, deps]),
    env: name == 'pipelines' ? gst_test_env : test_env,
    depends: mng_plugin, protocol: 'tap', timeout: 600)
endforeach

real_writers_env = test_env
real_writers_env.set('PYTHONPATH', meson.current_source_dir() / '../core')
real_writers_env.set('PYTHONDONTWRITEBYTECODE', '1')
foreach writer, suites : {'Advmng': [], 'Gimp': ['apps'], 'Mame': ['apps'], 'Synfig': ['apps']}
  test('dialects-' + writer.to_lower(), find_program('/usr/bin/python3', 'python3'),
    args: [files('real_writers.py'), writer], suite: suites + 'external',
    env: real_writers_env, depends: mng_plugin, timeout: 600)
endforeach
