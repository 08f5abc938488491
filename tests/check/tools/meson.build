tools_python = find_program('/usr/bin/python3', 'python3')

tools_env = gst_test_env
tools_env.set('PYTHONPATH', meson.project_source_root() / 'tools')
tools_env.set('PYTHONDONTWRITEBYTECODE', '1')
tools_env.set('MNG2VIDEO', mng2video.full_path())
tools_env.set('DESKTOP_ENTRIES', meson.project_build_root() / 'tools/mng2video/desktop')
tools_env.set('HAVE_LCMS2', config.get('HAVE_LCMS2') ? '1' : '')
tools_env.set('PLUGIN', mng_plugin.full_path())
tools_env.set('SYSTEM_PLUGINS', gst_dep.get_variable('pluginsdir'))

tools_depends = [mng_plugin, mng2video]
if config.get('HAVE_LIBAV')
  hide_encoders = shared_module('hide-encoders', 'hide-encoders.c',
    dependencies: [libav_deps, cc.find_library('dl', required: false)])
  tools_env.set('HIDE_ENCODERS', hide_encoders.full_path())
  tools_env.set('MODULE', mng2video_module.full_path())
  tools_env.set('INSTALLED_MNG2VIDEO', installed_mng2video.full_path())
  tools_env.set('INSTALLED_FOLDERS', get_option('prefix') / get_option('bindir'), module_folder)
  tools_depends += [hide_encoders, installed_mng2video]
endif

foreach name, suite : {
    'animations': ['tools', 'heavy'],
    'archives': ['tools'],
    'batches': ['tools'],
    'colors': ['tools'],
    'commandline': ['tools'],
    'cuts': ['tools'],
    'deltas': ['tools'],
    'effort': ['tools', 'heavy'],
    'extract': ['tools'],
    'failures': ['tools'],
    'filetypes': ['tools'],
    'footage': ['tools', 'heavy'],
    'formats': ['tools'],
    'framemd5': ['tools'],
    'framing': ['tools'],
    'inspection': ['tools'],
    'interface': ['tools'],
    'joining': ['tools'],
    'loading': ['tools'],
    'mngs': ['tools'],
    'naming': ['tools'],
    'overwriting': ['tools'],
    'pictures': ['tools', 'heavy'],
    'piping': ['tools'],
    'players': ['tools'],
    'recordings': ['tools'],
    'repeats': ['tools'],
    'scanning': ['tools'],
    'sheets': ['tools'],
    'signals': ['tools'],
    'sound': ['tools'],
    'soundtrack': ['tools'],
    'splitting': ['tools'],
    'visibility': ['tools'],
    'pngcheck': ['tools', 'external'],
    'shipping': ['tools', 'external'],
    'browser': ['apps', 'external'],
    'desktop': ['apps', 'external'],
  }
  test('mng2video-' + name, tools_python,
    args: files(name + '.py'),
    env: tools_env,
    depends: tools_depends,
    suite: suite,
    protocol: 'tap',
    timeout: 900)
endforeach

foreach name, suite : {'Commands': 'tools', 'Programs': 'apps'}
  test('mng2video-recipes-' + name.to_lower(), tools_python,
    args: [files('recipes.py'), name],
    env: tools_env,
    depends: tools_depends,
    suite: [suite, 'external'],
    protocol: 'tap',
    timeout: 900)
endforeach

# The pairs take minutes, so they run with the large applications, and first.
foreach name, run : {
    'judge-pairs': {'args': [], 'suite': ['apps', 'external']},
    'judge-sample': {'args': ['--count', '10'], 'suite': ['tools']},
  }
  test('mng2video-' + name, find_program(meson.project_source_root() / 'scripts/judge'),
    args: run['args'],
    env: tools_env,
    depends: tools_depends,
    suite: run['suite'],
    priority: 1,
    protocol: 'tap',
    timeout: 900)
endforeach

foreach name : ['settings', 'timing']
  test('mng2video-' + name,
    executable('mng2video-' + name, name + '.c', dependencies: mng2video_dep),
    env: gst_test_env,
    suite: 'tools',
    protocol: 'tap',
    timeout: 120)
endforeach
