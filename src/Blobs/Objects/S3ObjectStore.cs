using System.Net;
using System.Runtime.CompilerServices;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Amazon.S3.Transfer;

namespace Logherd.Blobs.Objects;

/// <summary>Where the bucket is.</summary>
/// <param name="Bucket">It is made if it does not exist.</param>
/// <param name="Url">Null for Amazon's own S3.</param>
/// <param name="Credentials">Null to use the usual AWS sources.</param>
internal sealed record S3Options(string Bucket, Uri? Url, AWSCredentials? Credentials = null);

/// <summary>Objects in a bucket of any S3 store.</summary>
internal sealed class S3ObjectStore : IObjectStore, IDisposable
{
    public const string KeyPrefix = "sha512/";

    /// <summary>Larger objects go up in parts of at least this size, so a network fault costs one part.</summary>
    public const int PartSize = 16 << 20;

    private const int MaxParts = 10_000;

    private readonly string _bucket;
    private readonly AmazonS3Client _client;
    private readonly TransferUtility _transfer;
    private readonly Lock _gate = new();
    private Task? _firstCheck;

    public S3ObjectStore(S3Options options)
    {
        _bucket = options.Bucket;
        _client = CreateClient(options);
        var parts = new TransferUtilityConfig { MinSizeBeforePartUpload = PartSize, ConcurrentServiceRequests = 4 };
        _transfer = new TransferUtility(_client, parts);
    }

    public static AmazonS3Client CreateClient(S3Options options)
    {
        // The SDK would wait for ever for a store that has fallen silent. No request is larger than a part.
        var config = new AmazonS3Config
        {
            MaxErrorRetry = 2,
            ConnectTimeout = TimeSpan.FromSeconds(5),
            Timeout = TimeSpan.FromMinutes(2),
        };
        if (options.Url is { } url)
        {
            config.ServiceURL = url.AbsoluteUri;
            config.AuthenticationRegion = Environment.GetEnvironmentVariable("AWS_REGION") ?? "us-east-1";
            config.ForcePathStyle = true;

            // Ceph and others refuse the checksum trailer that the SDK adds by default.
            config.RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED;
            config.ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED;
        }

        return options.Credentials is { } credentials ? new(credentials, config) : new(config);
    }

    public async Task PutAsync(string key, string path, CancellationToken ct)
    {
        await CheckOnceAsync().WaitAsync(ct);
        var upload = new TransferUtilityUploadRequest
        {
            BucketName = _bucket,
            Key = KeyPrefix + key,
            FilePath = path,
            ContentType = "application/octet-stream",
            PartSize = Math.Max(PartSize, (new FileInfo(path).Length / MaxParts) + 1),
        };
        await InBucketAsync(() => _transfer.UploadAsync(upload, ct), ct);
    }

    public Task<Stream> OpenAsync(string key, long offset, CancellationToken ct) => OpenAsync(key, offset, end: null, ct);

    public async Task<Stream> OpenAsync(string key, long offset, long? end, CancellationToken ct)
    {
        var request = new GetObjectRequest { BucketName = _bucket, Key = KeyPrefix + key };
        if (offset > 0 || end is not null)
        {
            request.ByteRange = new ByteRange($"bytes={offset}-{end - 1}");
        }

        try
        {
            var response = await _client.GetObjectAsync(request, ct);
            return response.ResponseStream;
        }
        catch (AmazonS3Exception fault) when (fault.StatusCode == HttpStatusCode.NotFound)
        {
            throw new FileNotFoundException($"The stored object {key} is missing from the bucket.", fault);
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            throw Outage(fault);
        }
    }

    public async Task<bool> ExistsAsync(string key, CancellationToken ct)
    {
        try
        {
            await _client.GetObjectMetadataAsync(_bucket, KeyPrefix + key, ct);
            return true;
        }
        catch (AmazonS3Exception fault) when (fault.StatusCode == HttpStatusCode.NotFound)
        {
            return false;
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            throw Outage(fault);
        }
    }

    public async IAsyncEnumerable<StoredObject> ListAsync(string prefix, [EnumeratorCancellation] CancellationToken ct)
    {
        var request = new ListObjectsV2Request { BucketName = _bucket, Prefix = KeyPrefix + prefix };
        var page = new ListObjectsV2Response();
        do
        {
            request.ContinuationToken = page.NextContinuationToken;
            await InBucketAsync(async () => page = await _client.ListObjectsV2Async(request, ct), ct);
            foreach (var stored in page.S3Objects ?? [])
            {
                yield return new StoredObject(
                    stored.Key[KeyPrefix.Length..], stored.Size ?? 0, stored.LastModified ?? DateTimeOffset.MaxValue);
            }
        }
        while (page.IsTruncated == true);
    }

    /// <summary>One request each, since the batch request needs a checksum on which the stores do not agree.</summary>
    public Task DeleteAsync(IReadOnlyCollection<string> keys, CancellationToken ct)
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = ct };
        return InBucketAsync(() => Parallel.ForEachAsync(keys, parallel, DeleteOneAsync), ct);

        async ValueTask DeleteOneAsync(string key, CancellationToken stop) =>
            await _client.DeleteObjectAsync(_bucket, KeyPrefix + key, stop);
    }

    public Task AbortUnfinishedAsync(DateTimeOffset before, CancellationToken ct)
    {
        return InBucketAsync(AbortAsync, ct);

        async Task AbortAsync()
        {
            var request = new ListMultipartUploadsRequest { BucketName = _bucket, Prefix = KeyPrefix };
            var uploads = await _client.Paginators.ListMultipartUploads(request).Uploads.ToListAsync(ct);
            foreach (var upload in uploads.Where(upload => upload.Initiated < before))
            {
                await _client.AbortMultipartUploadAsync(_bucket, upload.Key, upload.UploadId, ct);
            }
        }
    }

    public Task CheckAsync(CancellationToken ct)
    {
        var listing = new ListObjectsV2Request { BucketName = _bucket, Prefix = KeyPrefix, MaxKeys = 1 };
        return InBucketAsync(() => _client.ListObjectsV2Async(listing, ct), ct);
    }

    public void Dispose()
    {
        _transfer.Dispose();
        _client.Dispose();
    }

    private static OutageException Outage(Exception fault) =>
        new("The S3 store is not available. Try again later.", fault);

    /// <summary>
    /// A store may answer 400 to uploads that race with the making of their bucket, so the first ones wait for it.
    /// </summary>
    private Task CheckOnceAsync()
    {
        lock (_gate)
        {
            return _firstCheck is { IsFaulted: false } check ? check : _firstCheck = CheckAsync(CancellationToken.None);
        }
    }

    private async Task InBucketAsync(Func<Task> request, CancellationToken ct)
    {
        try
        {
            try
            {
                await request();
            }
            catch (AmazonS3Exception fault) when (fault.ErrorCode == "NoSuchBucket")
            {
                await CreateBucketAsync(ct);
                await request();
            }
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            throw Outage(fault);
        }
    }

    private async Task CreateBucketAsync(CancellationToken ct)
    {
        try
        {
            await _client.PutBucketAsync(_bucket, ct);
        }
        catch (AmazonS3Exception fault) when (fault.StatusCode == HttpStatusCode.Conflict)
        {
            // Another process made it first.
        }
    }
}
