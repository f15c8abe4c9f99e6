"""Version 1 of the adaptive rule, so that its sessions rescore and resume as the patient saw them.

No new session uses it. Nothing here may change a result.
"""
