namespace Logherd.Contracts;

/// <summary>The fields of a job in a collection. Any other name there is one of the job's properties.</summary>
internal static class JobFieldNames
{
    public static readonly IReadOnlySet<string> All = new HashSet<string>
    {
        "job_guid", "state", "result", "result_from_reports", "name", "job_symbol", "group_name", "group_symbol",
        "machine", "product_name", "who", "reason", "tier", "build_system_type", "submit_timestamp", "start_timestamp",
        "end_timestamp", "build_platform", "machine_platform", "option_collection", "log_references", "artifact",
        "artifacts", "files", "missing_files", "manifest_url", "ci_run",
    };
}
