namespace Logherd.Formats.Reports;

/// <summary>Where a document begins in its file, after any banner.</summary>
/// <param name="Offset">In bytes.</param>
/// <param name="Line">Counting from 1.</param>
internal readonly record struct ContentStart(int Offset, long Line);
