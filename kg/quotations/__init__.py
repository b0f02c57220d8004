"""The search for places where one text quotes another, with no markup to say so."""
