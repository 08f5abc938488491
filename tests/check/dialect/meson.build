dialect_samples_dep = declare_dependency(
  link_with: static_library('dialect-samples',
    'mng-cases.c', 'pnf-cases.c', 'pnf-examples.c', 'samples.c', 'script.c',
    dependencies: test_support_dep),
  dependencies: test_support_dep)

foreach name : ['damage', 'invariants', 'read-ahead']
  test('dialect-' + name, executable(name, name + '.c', dependencies: dialect_samples_dep),
    kwargs: core_test)
endforeach

test('dialect-typefind',
  executable('typefind', 'typefind.c', dependencies: [dialect_samples_dep, gst_dep]),
  env: gst_test_env, depends: mng_plugin, protocol: 'tap', timeout: 600)

writers_python = find_program('/usr/bin/python3', 'python3')
writers_env = test_env
writers_env.set('PYTHONDONTWRITEBYTECODE', '1')
test('dialect-plain-writers', writers_python,
  args: files('plain_writers.py'), suite: 'external',
  env: writers_env, depends: mng_plugin, timeout: 900)
foreach writer, suites : {'Advmng': [], 'Gimp': ['apps'], 'Mame': ['apps'], 'Synfig': ['apps']}
  test('dialect-' + writer.to_lower(), writers_python,
    args: [files('recognised_writers.py'), writer], suite: suites + 'external',
    env: writers_env, depends: mng_plugin, timeout: 600)
endforeach
