"""The checks before a start, with no user interface in them.

    streams = look_for_streams()                    # [FoundStream]; takes a second or two
    text = rig_text(streams[0], title="Ward 3", channels=["C3", "Cz", "C4"], unit="uV")
    with Monitor(load_rig("lsl"), protocol) as monitor:
        monitor.qualities()                         # [Quality]; .words is "C3: flat, check the gel"
        monitor.traces()                            # {"eeg": Traces, "emg": Traces}
        monitor.misfit(protocol)                    # None if it can run
    check_sound(rig), check_vibrator(rig), check_headset(rig), check_disk(data)   # each a Check

All but a Monitor's methods can take seconds, so call them outside an event loop. The first use of
LSL fixes, for the whole process, whether it looks on this machine or on the lab's network.
"""
