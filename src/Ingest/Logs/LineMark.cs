namespace Logherd.Ingest.Logs;

/// <summary>A line, counted from 1, and where it begins in the plain text.</summary>
internal readonly record struct LineMark(long Line, long Offset);
