using System.Collections.ObjectModel;
using System.Text.Json.Nodes;

namespace Logherd.Client;

/// <summary>What a collection holds.</summary>
public enum CollectionKind
{
    /// <summary>Pushes.</summary>
    ResultSets,

    /// <summary>Jobs, each in its envelope.</summary>
    Jobs,

    /// <summary>Artifacts of jobs and of pushes.</summary>
    Artifacts,
}

/// <summary>Items of one kind, to be sent with <see cref="LogherdClient.SubmitAsync"/>.</summary>
/// <typeparam name="T">The kind.</typeparam>
public abstract class SubmissionCollection<T> : Collection<T>
    where T : class
{
    private readonly Action<T, ItemWriter> _write;

    private protected SubmissionCollection(CollectionKind kind, Action<T, ItemWriter> write)
    {
        Kind = kind;
        _write = write;
    }

    internal CollectionKind Kind { get; }

    /// <summary>Checks every item, with no server.</summary>
    /// <returns>Each field at fault; nothing if the collection can be sent.</returns>
    public IReadOnlyList<FieldError> Validate() => Write().Errors;

    internal (List<JsonObject> Items, List<FieldError> Errors) Write()
    {
        var written = new List<JsonObject>(Count);
        var errors = new List<FieldError>();
        foreach (var (index, item) in this.Index())
        {
            var writer = new ItemWriter(index, errors);
            if (item is null)
            {
                errors.Add(new FieldError(index, field: null, "The item is null."));
                continue;
            }

            _write(item, writer);
            written.Add(writer.Json);
        }

        return (written, errors);
    }
}

/// <summary>Pushes to submit.</summary>
public sealed class ResultSetCollection()
    : SubmissionCollection<ResultSet>(CollectionKind.ResultSets, (push, writer) => push.Write(writer));

/// <summary>Jobs to submit.</summary>
public sealed class JobCollection() : SubmissionCollection<Job>(CollectionKind.Jobs, JobEnvelope.Write);

/// <summary>Artifacts to submit.</summary>
public sealed class ArtifactCollection()
    : SubmissionCollection<Artifact>(CollectionKind.Artifacts, (artifact, writer) => artifact.Write(writer));
