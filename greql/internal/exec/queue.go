package exec

// A queue is a binary heap of numbers with the least first. Package container/heap would allocate for
// each of them.
type queue []uint32

func (q *queue) push(n uint32) {
	heap := append(roomy(*q), n)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > n; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *q = n, heap
}

// pop removes the least number, however often it was pushed, and returns it.
func (q *queue) pop() uint32 {
	heap, least := *q, (*q)[0]
	for len(heap) > 0 && heap[0] == least {
		last, i := len(heap)-1, 0
		for child := 1; child < last; i, child = child, 2*child+1 {
			if child+1 < last && heap[child+1] < heap[child] {
				child++
			}
			if heap[last] <= heap[child] {
				break
			}
			heap[i] = heap[child]
		}
		heap[i], heap = heap[last], heap[:last]
	}
	*q = heap
	return least
}
