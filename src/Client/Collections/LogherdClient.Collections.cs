using System.Text.Encodings.Web;
using System.Text.Json;

namespace Logherd.Client;

public sealed partial class LogherdClient
{
    /// <summary>The server keeps extra properties as they are written, so text is left readable.</summary>
    private static readonly JsonSerializerOptions ItemJson = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = 256,
    };

    /// <summary>Checks a collection and sends it, in batches. Sending it again changes nothing.</summary>
    /// <param name="collection">
    /// A <see cref="ResultSetCollection"/>, <see cref="JobCollection"/> or <see cref="ArtifactCollection"/>.
    /// </param>
    /// <param name="cancellationToken">Stops the sending. Batches that were answered stay stored.</param>
    /// <typeparam name="T">The kind of item.</typeparam>
    /// <returns>How many items were stored, and those that the server rejected.</returns>
    /// <exception cref="InvalidCollectionException">Some items have faults, so none was sent.</exception>
    public Task<SubmitResult> SubmitAsync<T>(
        SubmissionCollection<T> collection,
        CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(collection);
        var (items, errors) = collection.Write();
        return errors.Count == 0
            ? SubmitItemsAsync(collection.Kind, items, cancellationToken)
            : throw new InvalidCollectionException(errors);
    }

    /// <summary>
    /// Sends items that are already JSON in Treeherder's shape, in batches. Only the server checks them.
    /// </summary>
    /// <param name="kind">What they are.</param>
    /// <param name="items">The items.</param>
    /// <param name="cancellationToken">Stops the sending. Batches that were answered stay stored.</param>
    /// <returns>How many items were stored, and those that the server rejected.</returns>
    public Task<SubmitResult> SubmitJsonAsync(
        CollectionKind kind,
        IEnumerable<JsonElement> items,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(items);
        return SubmitItemsAsync(kind, items, cancellationToken);
    }

    private Task<SubmitResult> SubmitItemsAsync<T>(CollectionKind kind, IEnumerable<T> items, CancellationToken ct)
    {
        var route = kind switch
        {
            CollectionKind.ResultSets => "pushes",
            CollectionKind.Jobs => "jobs",
            CollectionKind.Artifacts => "artifacts",
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        var encoded = items.Select(item => JsonSerializer.SerializeToUtf8Bytes(item, ItemJson));
        return new BatchSender(_transport, Resolve(route)).SendAsync(encoded, ct);
    }
}
