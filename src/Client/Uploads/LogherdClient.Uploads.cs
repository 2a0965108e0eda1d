namespace Logherd.Client;

public sealed partial class LogherdClient
{
    /// <summary>
    /// Streams files to the project, skipping those that it has, and writes their manifest. A file that cannot be read
    /// or is refused does not stop the others: check <see cref="UploadResult.IsComplete"/>.
    /// </summary>
    /// <param name="files">
    /// At most 10,000, each with a name of its own. <see cref="UploadFile.Find"/> lists a folder.
    /// </param>
    /// <param name="options">Parallelism and progress.</param>
    /// <param name="cancellationToken">Stops the upload. Finished files stay stored, and are skipped next time.</param>
    /// <returns>What came of each file, and the manifest's URL.</returns>
    public Task<UploadResult> UploadAsync(
        IEnumerable<UploadFile> files,
        UploadOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(files);
        options ??= new UploadOptions();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Parallelism);
        var listed = files.ToList();
        if (listed.Count is 0 or > Uploader.MaxFiles)
        {
            throw new ArgumentException(
                $"An upload takes 1 to {Uploader.MaxFiles} files, not {listed.Count}.",
                nameof(files));
        }

        if (listed.CountBy(file => file.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new ArgumentException($"More than one file is named '{repeated}'.", nameof(files));
        }

        return new Uploader(_transport, Resolve(""), listed, options).RunAsync(cancellationToken);
    }
}
