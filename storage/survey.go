package storage

import "github.com/tgdb/tgdb/storage/internal/pages"

// survey checks every page that bbolt will read to carry out the batch, and
// returns a bound on how much the file can grow by it.
func (b *batch) survey(file *pages.File) (growth int64, err error) {
	const (
		perEntry   = 64
		worstWaste = 3 // bbolt's pages end up more than a third full
		reserve    = 1 << 20
	)
	var s pages.Survey
	if err := s.Put(file.Top(), []byte(rootBucket)); err != nil {
		return 0, err
	}
	for _, id := range b.removed {
		if err := surveyRemoval(&s, file, id); err != nil {
			return 0, err
		}
	}
	for _, edit := range b.edits {
		if err := surveyEdit(&s, file, edit); err != nil {
			return 0, err
		}
		for _, e := range edit.entries {
			growth += int64(perEntry + len(e.value))
		}
	}
	growth += s.Bytes + int64(perEntry*len(b.root.spaces))
	longestFreelist := file.Length() / pages.Size * 8
	return worstWaste*growth + longestFreelist + reserve, nil
}

func surveyRemoval(s *pages.Survey, file *pages.File, id uint32) error {
	bucket, err := bucketOf(file, id)
	if err != nil {
		return err
	}
	if err := s.Drop(bucket); err != nil {
		return err
	}
	return s.Delete(file.Top(), bucketName(id))
}

func surveyEdit(s *pages.Survey, file *pages.File, edit bucketEdit) error {
	if err := s.Put(file.Top(), bucketName(edit.space)); err != nil {
		return err
	}
	bucket, found, err := file.Bucket(bucketName(edit.space))
	if !found {
		return err
	}
	for _, e := range edit.entries {
		check := s.Put
		if e.value == nil {
			check = s.Delete
		}
		if err := check(bucket, e.key); err != nil {
			return err
		}
	}
	return nil
}
