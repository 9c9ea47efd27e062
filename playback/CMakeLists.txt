ctrace_module(playback reader query writer)
