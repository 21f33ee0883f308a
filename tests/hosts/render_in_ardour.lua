-- Reopens the project of `in_ardour.lua`, and exports its master to `mix.wav`.
local ardour = dofile(os.getenv("SCRIPTS") .. "/ardour.lua")
ardour.export(ardour.open_project(), "mix", 6)
close_session()
