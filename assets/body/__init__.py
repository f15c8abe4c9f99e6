"""The dressed human body, built from the MakeHuman data that the anny package ships."""
