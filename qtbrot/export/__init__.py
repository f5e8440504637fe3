"""Pictures and videos: from scenes and timelines to finished files."""
