"""The peer of BenchmarkLeaves: OpenCV's SIFT with RANSAC, on one thread.

Each line of input names two pictures, with a tab between. Each line of output is JSON, with the
seconds taken and the matrix from the first to the second, or null. SIFT does not match a negative
with a positive, so a pair that fails is tried again with the second picture inverted.
"""

import json
import sys
import time

import cv2
import numpy

RATIO = 0.75
FEWEST_INLIERS = 15
# RANSAC's threshold, as a share of the second picture's diagonal.
THRESHOLD = 0.004

cv2.setNumThreads(1)
sift = cv2.SIFT_create()


def fit(points, descriptors, second):
    other_points, others = sift.detectAndCompute(second, None)
    if len(points) < 2 or len(other_points) < 2:
        return None
    neighbours = cv2.BFMatcher().knnMatch(descriptors, others, k=2)
    matches = [best for best, runner_up in neighbours if best.distance < RATIO * runner_up.distance]
    if len(matches) < FEWEST_INLIERS:
        return None

    # OpenCV puts the centre of the first pixel at 0, and Tapian at 0.5.
    source = numpy.float32([points[match.queryIdx].pt for match in matches]) + 0.5
    target = numpy.float32([other_points[match.trainIdx].pt for match in matches]) + 0.5
    matrix, inliers = cv2.findHomography(source, target, cv2.RANSAC, THRESHOLD * numpy.hypot(*second.shape))
    if matrix is None or inliers.sum() < FEWEST_INLIERS:
        return None
    return matrix.flatten().tolist()


for line in sys.stdin:
    first, second = (cv2.imread(path, cv2.IMREAD_GRAYSCALE) for path in line.rstrip("\n").split("\t"))
    began = time.perf_counter()
    points, descriptors = sift.detectAndCompute(first, None)
    matrix = fit(points, descriptors, second) or fit(points, descriptors, 255 - second)
    print(json.dumps({"matrix": matrix, "seconds": time.perf_counter() - began}))
