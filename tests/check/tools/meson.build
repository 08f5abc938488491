tools_python = find_program('/usr/bin/python3', 'python3')

tools_env = gst_test_env
tools_env.set('PYTHONPATH', meson.project_source_root() / 'tools')
tools_env.set('PYTHONDONTWRITEBYTECODE', '1')
tools_env.set('MNG2VIDEO', mng2video.full_path())
tools_env.set('THUMBNAILER', meson.project_build_root() / 'tools/mng2video/mng2video.thumbnailer')
tools_env.set('PLUGIN', mng_plugin.full_path())
tools_env.set('SYSTEM_PLUGINS', gst_dep.get_variable('pluginsdir'))

foreach name : ['formats', 'options', 'safety', 'shipping']
  test('mng2video-' + name, tools_python,
    args: files(name + '.py'),
    env: tools_env,
    depends: [mng_plugin, mng2video],
    suite: name == 'shipping' ? ['tools', 'external'] : 'tools',
    protocol: 'tap',
    timeout: 600)
endforeach
