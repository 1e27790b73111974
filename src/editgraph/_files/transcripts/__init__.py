"""Transcripts for error rates: files of utterances, and how two of them pair up."""
