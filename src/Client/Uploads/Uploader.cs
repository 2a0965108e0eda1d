using System.Net;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>One upload: its files side by side, and then their manifest.</summary>
internal sealed class Uploader(Transport transport, string projectPath, List<UploadFile> files, UploadOptions options)
{
    public const int MaxFiles = 10_000;

    private readonly ProgressTally _tally = new(files, options.Progress);

    public async Task<UploadResult> RunAsync(CancellationToken ct)
    {
        var outcomes = files.ConvertAll(file => new UploadedFile(file.Name));
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Parallelism, CancellationToken = ct };
        await Parallel.ForAsync(0, files.Count, parallel, (index, stop) => TryUploadAsync(index, outcomes[index], stop))
            .ConfigureAwait(false);

        var stored = outcomes.FindAll(file => file.Error is null);
        var manifest = stored.Count > 0 ? await WriteManifestAsync(stored, ct).ConfigureAwait(false) : null;
        return new UploadResult(outcomes, manifest);
    }

    private async ValueTask TryUploadAsync(int index, UploadedFile outcome, CancellationToken ct)
    {
        try
        {
            using var file = FileSnapshot.Open(files[index]);
            outcome.Size = file.Length;
            outcome.Hash = await file.HashAsync(ct).ConfigureAwait(false);
            var path = $"{projectPath}/blobs/sha512/{outcome.Hash}";
            outcome.WasSkipped = await ExistsAsync(path, ct).ConfigureAwait(false);
            if (!outcome.WasSkipped)
            {
                await PutAsync($"{path}?name={Uri.EscapeDataString(outcome.Name)}", file, index, ct)
                    .ConfigureAwait(false);
            }
        }
        catch (Exception fault) when (IsAboutOneFile(fault))
        {
            outcome.Error = fault.Message;
        }

        _tally.Finished(index);
    }

    /// <summary>Any other fault, such as a wrong token, would meet every file, and so ends the upload.</summary>
    private static bool IsAboutOneFile(Exception fault) => fault
        is UnreadableFileException
        or LogherdException { StatusCode: HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge };

    private async Task<bool> ExistsAsync(string path, CancellationToken ct)
    {
        try
        {
            using var response = await transport.SendAsync(new Request(HttpMethod.Head, path) { IsStreamed = true }, ct)
                .ConfigureAwait(false);
            return true;
        }
        catch (LogherdException fault) when (!fault.IsTransient)
        {
            // The answer to a HEAD has no body. If more is wrong than a missing blob, the PUT will be told what.
            return false;
        }
    }

    private Task<JsonElement> PutAsync(string path, FileSnapshot file, int index, CancellationToken ct)
    {
        var request = new Request(HttpMethod.Put, path)
        {
            ExpectsContinue = file.Length >= Request.LongBody,
            Body = keepWaiting => file.ToContent(sent =>
            {
                keepWaiting();
                _tally.Sent(index, sent);
            }),
        };
        return transport.ReadJsonAsync(request, ct);
    }

    private async Task<Uri> WriteManifestAsync(List<UploadedFile> stored, CancellationToken ct)
    {
        var hashes = stored.ToDictionary(file => file.Name, file => file.Hash);
        var body = JsonSerializer.SerializeToUtf8Bytes(new { files = hashes });
        var request = new Request(HttpMethod.Post, $"{projectPath}/manifests") { IsIdempotent = true }.WithJson(body);
        var answer = await transport.ReadJsonAsync(request, ct).ConfigureAwait(false);
        var manifest = Uri.TryCreate(answer.Text("url"), UriKind.Absolute, out var url)
            ? url
            : throw Responses.Unexpected("a manifest");

        // Only the server knows its public address. A project's blobs differ from its manifest in their hash alone.
        stored.ForEach(file => file.Url = new Uri(manifest, file.Hash));
        return manifest;
    }
}
