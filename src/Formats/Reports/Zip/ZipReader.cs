using System.IO.Compression;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Zip;

/// <summary>Reads the reports in a zip as one. The limits hold for all of it together, inner zips included.</summary>
internal sealed class ZipReader(ParseOptions options, CancellationToken ct)
{
    private readonly MergedReports _reports = new();
    private long _bytesLeft = options.MaxBytes;
    private int _entries;

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <param name="content">The zip's bytes.</param>
    /// <param name="seekable">The same bytes as a seekable stream, if there is one.</param>
    public ParsedLog Read(LogInput content, Stream? seekable)
    {
        using var spool = seekable is null ? Spool(content) : null;
        try
        {
            ReadArchive(seekable ?? spool!, prefix: "", depth: 1);
        }
        catch (InvalidDataException error)
        {
            throw new LogRefusedException($"The zip is damaged or cut off: {error.Message}", error);
        }

        return _reports.Finish();
    }

    /// <summary>A zip has its table of contents at its end, so it cannot be read as it arrives.</summary>
    private static FileStream Spool(Stream content)
    {
        var file = File.Create(Path.GetTempFileName(), bufferSize: 4096, FileOptions.DeleteOnClose);
        try
        {
            content.CopyTo(file);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Folders, and the files that macOS adds for each real one.</summary>
    private static bool IsNoFile(ZipArchiveEntry entry) =>
        entry.Name.Length == 0 || entry.Name.StartsWith("._", StringComparison.Ordinal);

    private void ReadArchive(Stream stream, string prefix, int depth)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        _entries += archive.Entries.Count;
        if (_entries > ReportLimits.ZipEntries)
        {
            throw new LogRefusedException($"The zip has more than the limit of {ReportLimits.ZipEntries:N0} entries.");
        }

        foreach (var entry in archive.Entries)
        {
            Spend(entry.Length);
        }

        foreach (var entry in archive.Entries.Where(entry => !IsNoFile(entry)))
        {
            var name = prefix + ReportText.Name(entry.FullName);
            try
            {
                ReadEntry(entry, name, depth);
            }
            catch (Exception error) when (error is InvalidDataException or NotSupportedException)
            {
                _reports.AddDamaged(name, error.Message);
            }
        }
    }

    private void ReadEntry(ZipArchiveEntry entry, string name, int depth)
    {
        if (entry.IsEncrypted)
        {
            throw new InvalidDataException("It is encrypted.");
        }

        using var bytes = new CheckedEntry(entry);
        using var content = LogInput.Open(bytes, _bytesLeft + entry.Length, ct);
        var isZip = Recognises(content.Head);
        if (isZip && depth == ReportLimits.ZipDepth)
        {
            throw new LogRefusedException($"{name}: zips are nested more than the limit of {depth} deep.");
        }

        using var innerZip = isZip ? Spool(content) : null;
        LogRefusedException? refusal = null;
        var report = isZip ? null : ReadReport(content, name, out refusal);

        // An entry that is gzipped holds more than its length says.
        Spend(Math.Max(content.BytesRead - entry.Length, 0));
        bytes.Verify(ct);
        if (innerZip is not null)
        {
            ReadArchive(innerZip, name + "/", depth + 1);
        }
        else if (report is not null)
        {
            _reports.Add(name, report);
        }
        else if (refusal is { IsOtherKindOfFile: false })
        {
            _reports.AddDamaged(name, refusal.Message);
        }
        else
        {
            _reports.AddOther(name, refusal);
        }
    }

    private ParsedLog? ReadReport(LogInput content, string name, out LogRefusedException? refusal)
    {
        refusal = null;

        // An empty file is a damaged report only if it is named as one.
        var isBlank = content.Head.Trim(" \t\r\n"u8).IsEmpty;
        if (isBlank && DocumentDetection.ReportExtension(name) is null)
        {
            return null;
        }

        try
        {
            return LogParser.ReadStructured(content, options with { FileName = name });
        }
        catch (LogRefusedException error)
        {
            refusal = error;
            return null;
        }
    }

    private void Spend(long bytes)
    {
        if (bytes < 0 || bytes > _bytesLeft)
        {
            throw new LogRefusedException($"The zip inflates to more than the limit of {options.MaxBytes:N0} bytes.");
        }

        _bytesLeft -= bytes;
    }
}
