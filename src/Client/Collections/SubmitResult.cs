namespace Logherd.Client;

/// <summary>What the server made of a collection. It stores the good items even when others are bad.</summary>
public sealed class SubmitResult
{
    internal SubmitResult(int stored, IReadOnlyList<FieldError> rejected)
    {
        Stored = stored;
        Rejected = rejected;
    }

    /// <summary>How many items were accepted, those that the server already had among them.</summary>
    public int Stored { get; }

    /// <summary>The items that were not, and why.</summary>
    public IReadOnlyList<FieldError> Rejected { get; }
}

/// <summary>What is wrong with one item of a collection.</summary>
public sealed class FieldError
{
    internal FieldError(int index, string? field, string detail)
    {
        Index = index;
        Field = field;
        Detail = detail;
    }

    /// <summary>The item's place in the collection, from 0.</summary>
    public int Index { get; }

    /// <summary>
    /// The field by its name in JSON, such as <c>job.job_guid</c>; null if the whole item is at fault.
    /// </summary>
    public string? Field { get; }

    /// <summary>The fault, as a sentence.</summary>
    public string Detail { get; }

    /// <inheritdoc/>
    public override string ToString() => $"Item {Index}: {Detail}";
}

/// <summary>A collection has faults, so none of it was sent.</summary>
public sealed class InvalidCollectionException : ArgumentException
{
    private const int MaxInMessage = 10;

    internal InvalidCollectionException(IReadOnlyList<FieldError> errors)
        : base($"Nothing was sent, because of {errors.Count} fault(s). {string.Join(' ', errors.Take(MaxInMessage))}")
    {
        Errors = errors;
    }

    /// <summary>Each field at fault.</summary>
    public IReadOnlyList<FieldError> Errors { get; }
}
