film_dep = declare_dependency(sources: '../elements/film.c', dependencies: test_support_dep)

# The shared library comes first, so that its functions are the ones tested.
test('play-mngplay',
  executable('mngplay', 'mngplay.c', dependencies: [mngplay_dep, film_dep, dialect_samples_dep]),
  kwargs: core_test)

test('play-player', executable('player', 'player.c', dependencies: test_support_dep),
  kwargs: core_test)

test('play-pacing', executable('pacing', 'pacing.c', dependencies: mng_core_dep),
  kwargs: core_test)

stream_dep = declare_dependency(
  link_with: static_library('stream', 'shelf.c', 'stream.c', dependencies: film_dep),
  dependencies: test_support_dep)
foreach name : ['backlog', 'cursor', 'demuxer', 'fetchinput', 'headers', 'intake', 'planner',
    'probe', 'ratechoice', 'renderqueue', 'request', 'series', 'viewer']
  test('play-' + name, executable(name, name + '.c', dependencies: stream_dep),
    kwargs: core_test)
endforeach

if get_option('default_library') == 'shared' and get_option('b_sanitize') == 'none'
  test('play-interface', find_program('/usr/bin/python3', 'python3'),
    args: [files('interface.py'), mngplay_lib])
endif

test('play-independence',
  executable('independence', 'independence.c', dependencies: [test_support_dep, tsan_dep]),
  suite: 'threads', kwargs: core_test)
